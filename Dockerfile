ARG PYTHON_IMAGE=python:3.11-slim-bookworm

# QuickFIX's pin alone, so that a change to another pin does not compile it again.
FROM ${PYTHON_IMAGE} AS pin
COPY constraints.txt /src/
RUN grep '^quickfix==' /src/constraints.txt > /src/quickfix.txt

FROM ${PYTHON_IMAGE} AS build
RUN apt-get update && apt-get install -y --no-install-recommends g++ && rm -rf /var/lib/apt/lists/*
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
RUN python -m venv /opt/gateway
COPY --from=pin /src/quickfix.txt /src/
# Never -O0: the engine would parse 14 times more slowly.
RUN CFLAGS="-O2 -g0" CXXFLAGS="-O2 -g0" /opt/gateway/bin/pip install -r /src/quickfix.txt
COPY pyproject.toml constraints.txt README.md /src/
COPY config /src/config
COPY fix_dictionaries /src/fix_dictionaries
COPY migrations /src/migrations
COPY simulator /src/simulator
COPY gateway /src/gateway
RUN /opt/gateway/bin/pip install -c /src/constraints.txt "/src[postgres]"

FROM ${PYTHON_IMAGE}
# `db backup` needs pg_dump, no older than the server. New volumes take their owner from the two directories.
RUN apt-get update && apt-get install -y --no-install-recommends libstdc++6 postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && groupadd --gid 10001 gateway \
    && useradd --uid 10001 --gid 10001 --home-dir /var/lib/gateway --shell /usr/sbin/nologin gateway \
    && install -d -o gateway -g gateway /var/lib/gateway /var/lib/stp
COPY --from=build /opt/gateway /opt/gateway
ENV PATH=/opt/gateway/bin:$PATH PYTHONUNBUFFERED=1 GATEWAY_DATA_DIR=/var/lib/gateway GATEWAY_HTTP__HOST=0.0.0.0
USER 10001:10001
WORKDIR /var/lib/gateway
EXPOSE 8080
ENTRYPOINT ["freddie-gateway"]
CMD ["serve"]
