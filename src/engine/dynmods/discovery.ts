/** Finds dynmods outside the package by their manifests. One that is broken is listed with its problem. */
import { lstat, readdir, realpath } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { xdgDataDirectories } from 'xdg-basedir';
import { messageOf, quoted } from '../../models/errors.js';
import type { EngineSettings } from '../settings.js';
import { Catalogue, type Listing } from './catalogue.js';
import { Claims } from './claims.js';
import { checkManifest, MANIFEST_FILE, type OutsideManifest, readManifestJson } from './manifest.js';
import { DYNMOD_NAME } from './manifest-schema.js';
import { importOutside } from './outside-module.js';

interface Found {
  /** The manifest's path, or the folder that could not be searched. */
  readonly path: string;
  name: string;
  readonly manifest?: OutsideManifest;
  problem?: string | undefined;
}

async function hasManifest(folder: string): Promise<boolean> {
  return (await lstat(join(folder, MANIFEST_FILE)).catch(() => undefined)) !== undefined;
}

/** A folder on the path is one dynmod, or holds a folder for each. */
async function dynmodFolders(root: string): Promise<string[]> {
  if (await hasManifest(root)) return [root];
  const folders = (await readdir(root)).sort().map((name) => join(root, name));
  const have = await Promise.all(folders.map(hasManifest));
  return folders.filter((_, at) => have[at]);
}

async function read(folder: string): Promise<Found> {
  const path = join(folder, MANIFEST_FILE);
  let name = basename(folder);
  try {
    const json = await readManifestJson(folder);
    const written = (json as { name?: unknown } | null)?.name;
    if (typeof written === 'string' && new RegExp(DYNMOD_NAME).test(written)) name = written;
    return { path, name, manifest: await checkManifest(json, folder) };
  } catch (error) {
    return { path, name, problem: messageOf(error) };
  }
}

async function search({ dynmodPath }: EngineSettings): Promise<Found[]> {
  const found: Found[] = [];
  const seen = new Set<string>();
  const given = dynmodPath.map((folder) => resolve(folder));
  for (const root of new Set([
    ...given,
    ...xdgDataDirectories.map((data) => join(data, 'varwalk/dynmods')),
  ])) {
    try {
      for (const folder of await dynmodFolders(root)) {
        const real = await realpath(folder);
        if (!seen.has(real)) found.push(await read(real));
        seen.add(real);
      }
    } catch (error) {
      const problem = `It cannot be searched: ${messageOf(error)}. Correct --dynmod-path.`;
      if (given.includes(root)) found.push({ path: root, name: basename(root) || root, problem });
    }
  }
  return found;
}

/** A name goes to the first sound manifest with it. The others are listed as "name (2)" and so on. */
function giveNames(found: readonly Found[], builtin: readonly Listing[]): void {
  const owners = new Map(builtin.map(({ manifest }) => [manifest.name, 'a built-in dynmod']));
  for (const one of found.toSorted((a, b) => Number(!a.manifest) - Number(!b.manifest))) {
    const wanted = one.name.slice(0, 80);
    one.name = wanted;
    if (owners.has(wanted))
      one.problem ??= `The name ${wanted} is taken by ${owners.get(wanted)}. Rename or remove one.`;
    for (let count = 2; owners.has(one.name); count++) one.name = `${wanted} (${count})`;
    owners.set(one.name, quoted(one.path));
  }
}

function listingOf({ path, name, manifest, problem }: Found, claims: Claims): Listing {
  const { version = '', summary = '', interfaces = [], needs = [], options } = manifest ?? {};
  const definitions = interfaces.flatMap((one) => claims.definitionOf(one) ?? []);
  return {
    manifest: { name, version, summary, interfaces, needs, options },
    definitions,
    problem: problem && `${quoted(path)}: ${problem}`,
    import: () => importOutside(manifest as OutsideManifest, definitions),
  };
}

/** The catalogue of this machine. Never rejects, and runs no dynmod's code. */
export async function openCatalogue(
  settings: EngineSettings,
  builtin: readonly Listing[],
): Promise<Catalogue> {
  const found = await search(settings);
  giveNames(found, builtin);
  const claims = new Claims(builtin.flatMap(({ definitions }) => definitions));
  const catalogue = (): Catalogue =>
    new Catalogue([...builtin, ...found.map((one) => listingOf(one, claims))], settings);
  // One that cannot be loaded anyway takes no path or signal from another.
  const draft = catalogue();
  const candidates = found.filter(({ name }) => draft.isSound(name));
  for (const one of candidates) one.problem = claims.take(one.manifest?.defines ?? []);
  for (const one of candidates) {
    const unknown = one.manifest?.interfaces.find((name) => !claims.definitionOf(name));
    if (unknown)
      one.problem ??= `It implements ${unknown}, which no sound dynmod defines. Install one that does.`;
  }
  return catalogue();
}
