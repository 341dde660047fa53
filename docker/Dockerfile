# From the root of the repository: docker build --file docker/Dockerfile --tag fcrepo3-proxy .

# The full image has a compiler, in case better-sqlite3 finds no binary to download.
FROM node:24-bookworm AS build
WORKDIR /build
COPY . .
RUN npm ci --include=dev && npm prune --omit=dev --ignore-scripts \
  && rm -rf node_modules/better-sqlite3/deps node_modules/better-sqlite3/build/Release/obj*

FROM node:24-bookworm-slim
WORKDIR /opt/fcrepo3-proxy
COPY --from=build /build/node_modules node_modules
COPY --from=build /build/dist dist
COPY package.json LICENSE ./
COPY docs docs
COPY examples examples
COPY openapi openapi
COPY resources resources
RUN install -d -o 1000 -g 1000 -m 700 /var/lib/fcrepo3-proxy \
  && ln -s /opt/fcrepo3-proxy/dist/server/cli/main.js /usr/local/bin/fcrepo3-proxy
ENV NODE_ENV=production \
  FCREPO3_PROXY_HOST=0.0.0.0 \
  FCREPO3_PROXY_PORT=8080 \
  FCREPO3_PROXY_DATA=/var/lib/fcrepo3-proxy
USER 1000:1000
VOLUME /var/lib/fcrepo3-proxy
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.FCREPO3_PROXY_PORT + '/healthz').then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["fcrepo3-proxy"]
CMD ["serve"]
