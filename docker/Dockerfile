# From the repository's root: docker build --file docker/Dockerfile --tag touchdown .
ARG BUILD_IMAGE=rust:1.95-bookworm
ARG RUN_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked && install --strip target/release/touchdown /touchdown

FROM ${RUN_IMAGE}
RUN useradd --uid 10001 --no-create-home touchdown && install --directory --owner touchdown /data
# The roots that a database's certificate is checked against.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /touchdown /usr/local/bin/
COPY docker/touchdown-ready /usr/local/bin/
USER 10001
WORKDIR /data
VOLUME /data
ENV TOUCHDOWN_LISTEN=0.0.0.0:8080 TOUCHDOWN_DATABASE=sqlite:///data/touchdown.db
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=10s CMD ["touchdown-ready"]
ENTRYPOINT ["touchdown"]
CMD ["serve"]
