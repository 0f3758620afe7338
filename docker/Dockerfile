ARG PG_MAJOR=15

FROM postgres:${PG_MAJOR} AS build
RUN apt-get update && apt-get install -y --no-install-recommends make
WORKDIR /src
COPY . .
RUN make setup install DESTDIR=/staged

FROM build AS tests
RUN make setup-tests build/venv/.test
CMD ["make", "test"]

FROM postgres:${PG_MAJOR} AS server
RUN apt-get update \
    && apt-get install -y --no-install-recommends "postgresql-plpython3-$PG_MAJOR" \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /staged/usr /usr
