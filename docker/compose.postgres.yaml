# PostgreSQL with any number of workers:
#   POSTGRES_PASSWORD=… docker compose --file docker/compose.postgres.yaml up --scale worker=4
name: touchdown-postgres

x-touchdown: &touchdown
  build: {context: .., dockerfile: docker/Dockerfile}
  depends_on:
    database: {condition: service_healthy}
  restart: unless-stopped

x-database: &database
  TOUCHDOWN_DATABASE: postgres://touchdown@database/touchdown
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}

services:
  database:
    image: postgres:17
    environment:
      POSTGRES_USER: touchdown
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, touchdown]
      interval: 2s
      retries: 30
    restart: unless-stopped

  server:
    <<: *touchdown
    command: [serve, --workers, "0"]
    # Open to this machine only. To share it, make tokens, then drop TOUCHDOWN_OPEN and the 127.0.0.1.
    ports: ["127.0.0.1:8080:8080"]
    environment:
      <<: *database
      TOUCHDOWN_OPEN: "true"

  worker:
    <<: *touchdown
    command: [worker, --workers, "1"]
    environment: *database
    healthcheck: {disable: true}

volumes:
  database:
