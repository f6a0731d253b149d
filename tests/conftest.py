import atexit
import os
import tempfile

os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

# Libraries keep font caches and settings there: not in the real home folder.
_home = tempfile.TemporaryDirectory(prefix="slabdesk-tests-", ignore_cleanup_errors=True)
atexit.register(_home.cleanup)
os.environ["XDG_CACHE_HOME"] = os.environ["XDG_CONFIG_HOME"] = _home.name
