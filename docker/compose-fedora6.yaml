# The proxy at http://127.0.0.1:8080/fedora, in front of an empty Fedora 6, which is the store to choose for a new move.
#
#   ADMIN_PASSWORD=… STORE_PASSWORD=… docker compose --file docker/compose-fedora6.yaml up --build
name: fcrepo3-proxy-fedora6

services:
  proxy:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    # The name of its subscription to the store's events follows from this.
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
      # It goes into a URL, so keep the password to letters and digits.
      FCREPO3_PROXY_STORE: http://fedoraAdmin:${STORE_PASSWORD:?Set STORE_PASSWORD to a password for Fedora 6}@fedora6:8080/fcrepo/rest
      FCREPO3_PROXY_EVENTS: stomp://fedora6:61613
      FCREPO3_PROXY_ADMIN: fedoraAdmin:${ADMIN_PASSWORD:?Set ADMIN_PASSWORD to a password for fedoraAdmin}
      # In a container no client is on loopback.
      FCREPO3_PROXY_MANAGE_FROM: any
    depends_on: [fedora6]

  # The Fedora project's own image. It publishes no port, since only the proxy enforces Fedora 3's policies.
  fedora6:
    image: fcrepo/fcrepo:6.5.1-tomcat9
    restart: unless-stopped
    stop_grace_period: 1m
    volumes: ["fedora6:/usr/local/tomcat/fcrepo-home"]
    environment:
      CATALINA_OPTS: -Dfcrepo.home=/usr/local/tomcat/fcrepo-home
      FEDORA_ADMIN_USERNAME: fedoraAdmin
      FEDORA_ADMIN_PASSWORD: ${STORE_PASSWORD:-}

volumes:
  proxy:
  fedora6:
