import type { Catalogue } from '../../engine/dynmods/catalogue.js';
import type { SessionRegistry } from '../../engine/sessions/registry.js';
import type { Metrics } from '../metrics.js';
import type { Settings } from '../settings.js';

/** What the routes work with. */
export interface Services {
  readonly settings: Settings;
  readonly token: string;
  readonly catalogue: Catalogue;
  readonly sessions: SessionRegistry;
  readonly metrics: Metrics;
}
