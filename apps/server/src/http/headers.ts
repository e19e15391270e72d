import helmet from 'helmet';
import type { ServerOptions } from '../context/index.js';

export function securityHeaders({ tls }: ServerOptions): ReturnType<typeof helmet> {
  return helmet({
    // Les is often served over plain HTTP on a closed network, where these break it or are errors.
    strictTransportSecurity: tls ? { includeSubDomains: false } : false,
    crossOriginOpenerPolicy: tls !== undefined,
    originAgentCluster: tls !== undefined,
    // With "no-referrer", some browsers leave the origin out of the page's own requests.
    referrerPolicy: { policy: 'same-origin' },
    contentSecurityPolicy: {
      directives: {
        upgradeInsecureRequests: null,
        fontSrc: ["'self'", 'data:'],
        imgSrc: ["'self'", 'data:', 'blob:'],
        styleSrc: ["'self'", "'unsafe-inline'"],
      },
    },
  });
}
