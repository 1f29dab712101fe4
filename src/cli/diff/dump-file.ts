import { createReadStream } from 'node:fs';
import { nodeFromJson } from '../../client/walks/node.js';
import { decodeTextFile } from '../../engine/system/text-files.js';
import { createAjv, explainInvalid } from '../../engine/validation.js';
import { messageOf, quoted } from '../../models/errors.js';
import type { Output } from '../../models/interface.js';
import { IVarWalker } from '../../models/interfaces/var-walker.js';
import type { JsonNode } from '../../models/interfaces/walk-node.js';
import { snapshotOf } from '../../models/snapshot/changes.js';
import type { Snapshot } from '../../models/snapshot/snapshot.js';
import { misuse, reasonOf } from '../failure.js';

/** Node's strings end at 512 MiB. */
const MAX_MB = 500;

type Variables = Output<typeof IVarWalker.methods.readVariables>;
const isVariables = createAjv().compile<Variables>(IVarWalker.methods.readVariables.response);

export interface Dump {
  readonly snapshot: Snapshot;
  /** Why some of its nodes are missing, if any are. */
  readonly lack: string | undefined;
}

async function readBytes(path: string, name: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      if (size > MAX_MB * 2 ** 20) throw new Error(`it is above the limit of ${MAX_MB} MiB`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw misuse(`Cannot read ${name}: ${reasonOf(error)}.`);
  }
  return Buffer.concat(chunks);
}

function withoutAddress(node: JsonNode): JsonNode {
  return node.kind === 'pointer' && Number(node.value) !== 0 ? { ...node, value: '0x1' } : node;
}

/** Reads what `dump --format json` has printed. */
export async function readDump(path: string, ignoreAddresses: boolean): Promise<Dump> {
  const name = path === '-' ? 'stdin' : quoted(path);
  const bytes = await readBytes(path, name);
  try {
    const content: unknown = JSON.parse(decodeTextFile(bytes).text);
    if (!isVariables(content)) throw new Error(explainInvalid('The file', isVariables.errors));
    const { nodes, status, detail = '' } = content;
    const snapshot = snapshotOf(
      (ignoreAddresses ? nodes.map(withoutAddress) : nodes).map(nodeFromJson),
      true,
    );
    return { snapshot, lack: status === 'complete' ? undefined : `${name} is ${status}. ${detail}`.trim() };
  } catch (error) {
    const reason = messageOf(error).replace(/\s+/g, ' ');
    throw misuse(`${name} is not what "varwalk dump --format json" prints: ${reason}`);
  }
}
