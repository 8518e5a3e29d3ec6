"""Judge from test data whether an existing structure is safe enough.

The public names are listed in `__init__.pyi`, and each is imported on first use.
"""

import sys

import lazy_loader

from reassess.released import OldModules

sys.meta_path.append(OldModules())
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
