import type { EngineSettings } from '../settings.js';
import { BUILTIN_DYNMODS } from './builtin.js';
import { Catalogue } from './catalogue.js';

/** The catalogue of this machine. */
export async function openCatalogue(settings: EngineSettings): Promise<Catalogue> {
  return new Catalogue(BUILTIN_DYNMODS, settings);
}
