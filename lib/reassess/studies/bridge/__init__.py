"""The route of the bridge's paper, from few runs to a design resistance."""
