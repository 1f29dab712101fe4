# Any Debian image with Node 20.19 or later and npm will do.
ARG BASE_IMAGE=node:24-bookworm-slim

FROM ${BASE_IMAGE} AS tools
RUN apt-get update \
 && apt-get install -y --no-install-recommends g++ \
 && rm -rf /var/lib/apt/lists/*

FROM tools AS build
# The same folder as in the final image, where the example's debug information must find its source.
WORKDIR /opt/varwalk
COPY package.json package-lock.json .npmrc ./
# Behind a proxy that re-signs TLS: --secret id=ca,src=FILE
RUN --mount=type=secret,id=ca \
    if [ -s /run/secrets/ca ]; then export NODE_EXTRA_CA_CERTS=/run/secrets/ca; fi \
 && npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig*.json ./
COPY scripts/build.sh scripts/bundle.ts scripts/
COPY src src
RUN bash scripts/build.sh \
 && g++ -std=c++17 -g -O0 "$PWD/dist/server/example/program.cc" -o dist/server/example/program \
 && npm prune --omit=dev --ignore-scripts --offline --no-audit --no-fund

FROM ${BASE_IMAGE}
# libstdc++6 carries the pretty printers; the build fails if the base image strips them.
RUN apt-get update \
 && apt-get install -y --no-install-recommends gdb libstdc++6 tini \
 && rm -rf /var/lib/apt/lists/* \
 && ls /usr/share/gcc*/python/libstdcxx/v6/printers.py \
 && useradd --uid 10001 --user-group --create-home varwalk \
 && install -d -o varwalk -g varwalk /work \
 && ln -s /opt/varwalk/dist/server/main.js /usr/local/bin/varwalk
COPY --from=build /opt/varwalk/node_modules /opt/varwalk/node_modules
COPY --from=build /opt/varwalk/dist /opt/varwalk/dist
COPY package.json LICENSE deploy/container/health-check.mjs /opt/varwalk/
# The server's user cannot write Python's cache here.
RUN gdb -nx -batch -ex "python import compileall; compileall.compile_dir('/opt/varwalk/dist/engine/modules/gdbengine/python', quiet=1)"

# A mapped port reaches only a server that listens beyond loopback. The token guards it, given or random.
ENV VARWALK_HOST=0.0.0.0
USER 10001:10001
WORKDIR /work
EXPOSE 7357
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s CMD ["node", "/opt/varwalk/health-check.mjs"]
# With -s it reaps orphans even where it is not process 1, as in a pod that shares its processes.
ENTRYPOINT ["tini", "-s", "--", "varwalk"]
CMD ["serve"]
