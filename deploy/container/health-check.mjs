/** The image's health check: exits 0 if the server in this container answers /healthz. */
import http from 'node:http';
import https from 'node:https';

const { VARWALK_PORT = '', VARWALK_TLS_CERT } = process.env;
const port = /^\d+$/.test(VARWALK_PORT) ? Number(VARWALK_PORT) : 7357;

// The certificate names the service, not loopback, and nothing secret is sent.
(VARWALK_TLS_CERT ? https : http)
  .get({ host: '127.0.0.1', port, path: '/healthz', rejectUnauthorized: false }, ({ statusCode }) =>
    process.exit(statusCode === 200 ? 0 : 1),
  )
  .on('error', (error) => {
    console.error(error.message);
    process.exit(1);
  });
