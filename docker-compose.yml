# Set POSTGRES_PASSWORD and MEDIA_DIR first: see docs/install.md.

x-environment:
  &environment # The password stays out of the URL, where some characters would need escaping.
  LES_DATABASE_URL: postgres://les@postgres/les
  PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}

x-service: &service
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  volumes:
    - data:/data
    - depots:/depots
    - ${MEDIA_DIR:?name the folder that holds the media}:/media:ro

x-etl: &etl
  <<: *service
  environment: *environment
  depends_on:
    les:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    command: [postgres, -c, max_connections=300, -c, max_wal_size=2GB]
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: les
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that the image runs during its set-up listens on a socket only.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=les]
      interval: 5s
      retries: 24

  les:
    <<: *service
    command: [serve, --built-in-etls, --media-folders, /media]
    environment:
      <<: *environment
      # Without it Les makes a token, and its log has a link that signs in once.
      LES_TOKEN: ${LES_TOKEN:-}
    ports:
      - '127.0.0.1:7440:7440'
    depends_on:
      postgres:
        condition: service_healthy
    healthcheck:
      test:
        - CMD
        - node
        - -e
        - "fetch('http://127.0.0.1:7440/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"
      interval: 5s
      retries: 24

  # Each scales by itself: docker compose up -d --scale identify=4
  load: { <<: *etl, command: [etl, load] }
  identify: { <<: *etl, command: [etl, identify] }
  expand: { <<: *etl, command: [etl, expand] }
  carve: { <<: *etl, command: [etl, carve] }
  exif: { <<: *etl, command: [etl, exif] }
  index: { <<: *etl, command: [etl, index] }
  maintenance: { <<: *etl, command: [etl, maintenance] }

volumes:
  postgres:
  data:
  depots:
