"""A FIX 4.4 gateway for Freddie Mac Gold PC exchanges over Tradeweb. `docs/python.md` lists the public names."""
