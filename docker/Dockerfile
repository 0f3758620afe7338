ARG PG_MAJOR=15
ARG BASE_IMAGE=postgres:${PG_MAJOR}

FROM ${BASE_IMAGE} AS build
RUN apt-get update && apt-get install -y --no-install-recommends make
WORKDIR /src
COPY . .
RUN make deb

FROM build AS tests
RUN make setup-tests build/venv/.test
CMD ["make", "test"]

FROM ${BASE_IMAGE} AS server
COPY --from=build /src/dist /tmp/dist
RUN apt-get update \
    && apt-get install -y --no-install-recommends /tmp/dist/*.deb \
    && rm -rf /tmp/dist /var/lib/apt/lists/*

# The tests compare with pgRouting, and the manual's examples use PostGIS.
FROM server AS server-with-pgrouting
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        "postgresql-$PG_MAJOR-pgrouting" "postgresql-$PG_MAJOR-pgrouting-scripts" \
        "postgresql-$PG_MAJOR-postgis-3" "postgresql-$PG_MAJOR-postgis-3-scripts" \
    && rm -rf /var/lib/apt/lists/*

# The last stage is what a build without --target gives.
FROM server
