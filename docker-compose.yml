# Neo4j and PostgreSQL for the planner. docs/operations.md has the variables to export.
services:
  neo4j:
    image: neo4j:5.26-community
    restart: unless-stopped
    environment:
      # The image's NEO4J_AUTH refuses a password with a slash, and any other NEO4J_ variable is read as a setting.
      INITIAL_PASSWORD: ${NEO4J_PASSWORD:?set NEO4J_PASSWORD, 8 characters or more}
      EXTENSION_SCRIPT: /set-password.sh
      NEO4J_dbms_usage__report_enabled: "false"
    configs:
      - source: set-password
        target: /set-password.sh
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - neo4j:/data
    healthcheck:
      test: ["CMD-SHELL", 'cypher-shell -u neo4j --password="$$INITIAL_PASSWORD" "RETURN 1"']
      interval: 10s
      timeout: 10s
      retries: 12
      start_period: 30s

  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: planner
      POSTGRES_DB: planner
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    ports:
      - 127.0.0.1:5432:5432
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "planner", "-d", "planner"]
      interval: 5s
      timeout: 5s
      retries: 12

configs:
  set-password:
    # The image's entrypoint sources this just before it starts the server, and has set neo4j_admin_cmd by then.
    # That tool takes an argument that starts with @ for a file to read, unless the @ is doubled.
    content: |
      $$neo4j_admin_cmd dbms set-initial-password -- "$${INITIAL_PASSWORD/#@/@@}"

volumes:
  neo4j:
  postgres:
