from pg_contraction.engine.runtime.job import Job

class Sections:
    job: Job
    arrays: dict[str, memoryview]
    def __init__(self, job: Job, arrays: dict[str, memoryview]) -> None: ...
