# VARWALK_TOKEN=$(openssl rand -hex 24) PROGRAMS=/folder/with/programs docker compose up --build
services:
  varwalk:
    build: .
    image: varwalk
    ports:
      - 127.0.0.1:7357:7357
    environment:
      VARWALK_TOKEN: ${VARWALK_TOKEN:?Set VARWALK_TOKEN to a long random text}
    volumes:
      - ${PROGRAMS:-.}:/work:ro
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
