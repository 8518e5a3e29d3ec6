"""The site, its chapters, their forks and the scoreboard.

A chapter imports what it needs most from here. `__init__.pyi` lists those names.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
