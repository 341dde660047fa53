# The proxy at http://127.0.0.1:8080/fedora, in front of an empty Fedora 4.7.5.
#
#   ADMIN_PASSWORD=… docker compose --file docker/compose.yaml up --build
#   ADMIN_PASSWORD=… POSTGRES_PASSWORD=… docker compose --file docker/compose.yaml --profile postgres up --build
name: fcrepo3-proxy

services:
  proxy:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    # The name of its subscription to Fedora 4's events follows from this.
    hostname: proxy
    init: true
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 4m
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["proxy:/var/lib/fcrepo3-proxy"]
    environment:
      FCREPO3_PROXY_FEDORA4: http://fedora4:8080/fcrepo/rest
      FCREPO3_PROXY_EVENTS: stomp://fedora4:61613
      FCREPO3_PROXY_ADMIN: fedoraAdmin:${ADMIN_PASSWORD:?Set ADMIN_PASSWORD to a password for fedoraAdmin}
      # In a container no client is on loopback.
      FCREPO3_PROXY_MANAGE_FROM: any
      # It goes into a URL, so keep the password to letters and digits.
      FCREPO3_PROXY_DATABASE: ${POSTGRES_PASSWORD:+postgres://proxy:${POSTGRES_PASSWORD}@postgres:5432/catalog}
    depends_on:
      fedora4:
        condition: service_started
      postgres:
        condition: service_healthy
        required: false

  # It publishes no port, since only the proxy enforces logins and policies.
  fedora4:
    build:
      context: ..
      dockerfile: docker/fedora4.Dockerfile
    restart: unless-stopped
    stop_grace_period: 1m
    volumes: ["fedora4:/var/lib/fedora4"]

  postgres:
    profiles: [postgres]
    image: postgres:15-bookworm
    restart: unless-stopped
    volumes: ["postgres:/var/lib/postgresql/data"]
    environment:
      POSTGRES_USER: proxy
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-}
      POSTGRES_DB: catalog
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=proxy, --dbname=catalog]
      interval: 5s
      retries: 20

volumes:
  proxy:
  fedora4:
  postgres:
