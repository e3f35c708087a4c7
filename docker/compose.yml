# Kafka, Discern, Prometheus and Grafana on one machine: docker compose -f docker/compose.yml up
# Nothing here has a login, so every port is published on loopback only.
name: discern

services:
  kafka:
    image: apache/kafka:4.4.0
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # The defaults of three replicas would keep transactions from starting on one broker.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
    ports:
      - 127.0.0.1:9092:9092
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 10s
      timeout: 20s
      start_period: 60s
    restart: unless-stopped

  discern:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command: [run, --config, /etc/discern/discern.properties]
    environment:
      DISCERN_KAFKA_BOOTSTRAP_SERVERS: kafka:19092
    ports:
      - 127.0.0.1:8080:8080
    volumes:
      - ${SETTINGS:-../config/flowers.properties}:/etc/discern/discern.properties:ro
      - discern:/var/lib/discern
    depends_on:
      kafka:
        condition: service_healthy
    restart: unless-stopped
    stop_grace_period: 45s

  prometheus:
    image: prom/prometheus:v3.5.0
    command: [--config.file=/etc/discern/docker/prometheus.yml, --storage.tsdb.path=/prometheus]
    ports:
      - 127.0.0.1:9090:9090
    # Laid out as in the repository, so that the path to the rules holds in both.
    volumes:
      - ./prometheus.yml:/etc/discern/docker/prometheus.yml:ro
      - ../config/alerts.yml:/etc/discern/config/alerts.yml:ro
      - prometheus:/prometheus
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/discern.json
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./grafana/datasource.yml:/etc/grafana/provisioning/datasources/discern.yml:ro
      - ./grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/discern.yml:ro
      - ../config/grafana-dashboard.json:/etc/grafana/dashboards/discern.json:ro
    depends_on:
      - prometheus
    restart: unless-stopped

volumes:
  kafka:
  discern:
  prometheus:
