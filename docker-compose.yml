x-portal: &portal
  build: .
  init: true
  env_file: .env
  environment:
    SECRET_KEY: ${SECRET_KEY:?Set SECRET_KEY in .env}
    DATABASE_URL: postgresql://portal:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/portal
    REDIS_URL: redis://redis:6379/0
  volumes:
    - files:/data

x-service: &service
  <<: *portal
  restart: unless-stopped
  stop_grace_period: 20s
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  postgres:
    image: postgres:16
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: portal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, portal]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 12

  migrate:
    <<: *portal
    command: [migrate]
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *service
    command: [serve, --only, web, --host, 0.0.0.0]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
      interval: 15s
      start_period: 30s

  worker:
    <<: *service
    command: [serve, --only, worker]
    healthcheck:
      test: [CMD-SHELL, "celery --app iso_portal.celery inspect ping --destination celery@$$(hostname) --timeout 10"]
      interval: 60s
      timeout: 30s
      start_period: 30s

  dispatch:
    <<: *service
    command: [serve, --only, dispatch]
    healthcheck:
      test: [CMD-SHELL, "celery --app iso_portal.celery inspect ping --destination dispatch@$$(hostname) --timeout 10"]
      interval: 60s
      timeout: 30s
      start_period: 30s

  scheduler:
    <<: *service
    command: [serve, --only, scheduler]
    healthcheck:
      test: [CMD-SHELL, "grep -qa 'celery.beat:Schedule[r]' /proc/[0-9]*/cmdline"]
      interval: 30s
      start_period: 30s

volumes:
  database:
  files:
