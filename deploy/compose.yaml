# Copy .env.example to .env and fill it in, then run `docker compose up -d --build` in this folder.
name: muster

x-service: &service
  restart: unless-stopped
  logging:
    driver: local  # It rotates, which the default driver does not.

x-muster: &muster
  <<: *service
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  env_file: .env
  environment:
    MUSTER_BASE_URL: https://${DOMAIN:?Set DOMAIN in .env}
    MUSTER_TRUSTED_PROXIES: "1"
    DATABASE_URL: postgresql://muster:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/muster
    REDIS_URL: redis://:${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}@redis:6379/0
  volumes:
    - data:/data
    - backups:/backups
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy
  init: true
  stop_grace_period: 40s
  read_only: true
  tmpfs:
    - /tmp
  cap_drop:
    - ALL
  security_opt:
    - no-new-privileges:true

services:
  web:
    <<: *muster  # Its health check is the image's.
    command: [muster, serve, --host, 0.0.0.0, --workers, "${WEB_PROCESSES:-2}"]

  worker:
    <<: *muster
    command: [muster, worker, --heartbeat-file, /tmp/alive]
    healthcheck:
      test: [CMD-SHELL, "find /tmp/alive -newermt '30 seconds ago' | grep -q ."]
      interval: 15s
      timeout: 5s
      start_period: 2m

  postgres:
    <<: *service
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: muster
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    # Otherwise its log quotes the values of a row that it refuses.
    command: [postgres, -c, log_error_verbosity=terse]
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256mb
    stop_grace_period: 1m
    healthcheck:
      # Over TCP, because the server that sets up a new database listens only on the socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, muster]
      interval: 5s
      timeout: 5s
      start_period: 1m

  redis:
    <<: *service
    image: redis:7-alpine
    # It holds nothing that must outlast a restart.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 5s

  proxy:
    <<: *service
    image: caddy:2-alpine
    environment:
      DOMAIN: ${DOMAIN:?Set DOMAIN in .env}
      UPSTREAM: web:8000
    ports:
      - "80:80"
      - "443:443"
      - "443:443/udp"
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    networks:
      default:
        aliases:
          - ${DOMAIN:?Set DOMAIN in .env}  # So that `muster doctor` finds the proxy from inside.
    depends_on:
      web:
        condition: service_healthy
    stop_grace_period: 40s
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:2020/"]
      interval: 15s
      timeout: 5s

volumes:
  data:
  backups:
  postgres:
  certificates:
