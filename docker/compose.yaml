# One container with SQLite: docker compose --file docker/compose.yaml up
name: touchdown

services:
  server:
    build: {context: .., dockerfile: docker/Dockerfile}
    image: touchdown
    # Open to this machine only. To share it, make tokens, then drop TOUCHDOWN_OPEN and the 127.0.0.1.
    ports: ["127.0.0.1:8080:8080"]
    environment:
      TOUCHDOWN_OPEN: "true"
    volumes: [data:/data]
    restart: unless-stopped

volumes:
  data:
