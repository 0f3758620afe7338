ARG PG_MAJOR=15
ARG BASE_IMAGE=postgres:${PG_MAJOR}

FROM ${BASE_IMAGE} AS build
RUN apt-get update && apt-get install -y --no-install-recommends make
WORKDIR /src
COPY . .
RUN make setup install DESTDIR=/staged

FROM build AS tests
RUN make setup-tests build/venv/.test
CMD ["make", "test"]

# plpython3u needs only Python's library. Installing python3 as well writes the standard library's
# bytecode, which every connection would otherwise compile at its first call.
FROM ${BASE_IMAGE} AS server
RUN apt-get update \
    && apt-get install -y --no-install-recommends python3 "postgresql-plpython3-$PG_MAJOR" \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /staged/usr /usr

# The tests compare with pgRouting, and the manual's examples use PostGIS.
FROM server AS server-with-pgrouting
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        "postgresql-$PG_MAJOR-pgrouting" "postgresql-$PG_MAJOR-pgrouting-scripts" \
        "postgresql-$PG_MAJOR-postgis-3" "postgresql-$PG_MAJOR-postgis-3-scripts" \
    && rm -rf /var/lib/apt/lists/*

# The last stage is what a build without --target gives.
FROM server
