import warnings

# The helpers shared with the tests import FastAPI's test client, which no benchmark uses.
warnings.filterwarnings("ignore", "Using `httpx` with `starlette.testclient`")
