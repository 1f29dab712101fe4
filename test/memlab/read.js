/** Reads the .heapsnapshot that the first argument names with memlab, and writes its objects as JSON to the second. */
import { writeFileSync } from 'node:fs';
import { getFullHeapFromFile } from '@memlab/heap-analysis';

const heap = await getFullHeapFromFile(process.argv[2]);
const objects = [];
heap.nodes.forEach((node) => {
  const edges = node.references.map((edge) => `${edge.name_or_index}`);
  objects.push({ name: node.name, self: node.self_size, retained: node.retainedSize, edges });
});
writeFileSync(process.argv[3], JSON.stringify(objects));
