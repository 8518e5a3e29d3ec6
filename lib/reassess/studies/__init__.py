"""What only a paper's route needs: stages, levels of knowledge and safety formats."""
