-- Part of each question's declaration: the settings that the adapter's planning.py explains.
SET jit = off SET plan_cache_mode = auto
SET enable_indexscan = on SET enable_seqscan = off SET enable_bitmapscan = off
