# Two gateways on PostgreSQL, against the simulator, with Prometheus and Grafana. See docs/operations.md.
#   scripts/make-secrets && docker compose up --build --wait
name: freddie-gateway

x-product: &product
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

x-gateway: &gateway
  <<: *product
  command: [serve]
  environment:
    GATEWAY_CONFIG: /etc/gateway/compose.toml
  secrets: [postgres_password, fix_password]
  stop_grace_period: 30s
  depends_on:
    postgres: {condition: service_healthy}
  # Not /readyz: an instance whose venue is down is still alive, and still queues orders.
  healthcheck:
    test:
      - CMD
      - python
      - -c
      - from http.client import HTTPConnection as C; c = C("127.0.0.1:8080"); c.request("GET", "/healthz"); exit(c.getresponse().status != 200)
    interval: 10s
    timeout: 5s
    start_period: 30s

services:
  gateway:
    <<: *gateway
    ports: ["127.0.0.1:8080:8080"]
    volumes:
      - ./config/compose.toml:/etc/gateway/compose.toml:ro
      - gateway:/var/lib/gateway
      - stp:/var/lib/stp

  standby:
    <<: *gateway
    ports: ["127.0.0.1:8081:8080"]
    volumes:
      - ./config/compose.toml:/etc/gateway/compose.toml:ro
      - standby:/var/lib/gateway
      - stp:/var/lib/stp

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: gateway
      POSTGRES_DB: gateway
      POSTGRES_PASSWORD_FILE: /run/secrets/postgres_password
    secrets: [postgres_password]
    volumes: ["postgres:/var/lib/postgresql/data"]
    # Over TCP, because the image's first start runs a temporary server on its Unix socket.
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=gateway]
      interval: 5s
      timeout: 5s
      start_period: 60s

  simulator:
    <<: *product
    entrypoint: [sh, -c]
    command:
      - >-
        SIMULATOR_PASSWORD="$$(cat /run/secrets/fix_password)" exec freddie-gateway simulate
        --host 0.0.0.0 --port 9878 --control-port 9879 --username gateway --state-dir /var/lib/gateway
    secrets: [fix_password]
    volumes: ["simulator:/var/lib/gateway"]
    healthcheck:
      test: [CMD, freddie-gateway, viewer, --control-port, "9879", mode]
      interval: 15s
      timeout: 10s
      start_period: 30s

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --web.listen-address=0.0.0.0:9090
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./config/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]
      interval: 10s
      timeout: 5s
      start_period: 30s

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/grafana_password
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/freddie-gateway.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    secrets: [grafana_password]
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./config/grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./config/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./config/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]
      interval: 10s
      timeout: 5s
      start_period: 60s

secrets:
  postgres_password: {file: ./secrets/postgres_password}
  fix_password: {file: ./secrets/fix_password}
  grafana_password: {file: ./secrets/grafana_password}

volumes:
  gateway:
  standby:
  stp:
  postgres:
  simulator:
  prometheus:
  grafana:
