services:
  server:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: server-with-pgrouting
      args:
        PG_MAJOR: ${PG_MAJOR:-15}
    environment:
      POSTGRES_PASSWORD: only-for-tests
    healthcheck:
      # Over TCP, since the image's first, temporary server listens on the socket alone.
      test: ["CMD", "pg_isready", "--host=localhost"]
      interval: 1s
      retries: 60

  tests:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: tests
      args:
        PG_MAJOR: ${PG_MAJOR:-15}
    environment:
      PG_CONTRACTION_TEST_SERVER: host=server user=postgres password=only-for-tests
    depends_on:
      server:
        condition: service_healthy
