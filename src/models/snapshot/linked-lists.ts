/** A program's own linked list is a deep tree of nodes, yet is compared as the sequence that it stands for. */
import type { Digests } from './digests.js';
import type { Snapshot } from './snapshot.js';

/** Whether a member points to another object of its owner's type. */
export function isLink(snapshot: Snapshot, member: number): boolean {
  if (snapshot.shape(member).kind !== 'pointer' || snapshot.isLeaf(member)) return false;
  return snapshot.shape(member + 1).bareType === snapshot.shape(snapshot.parent(member)).bareType;
}

/** The element that a link leads to, or 0 if it is no link or leads back to one that was met before. */
function nextThrough(snapshot: Snapshot, member: number): number {
  return isLink(snapshot, member) && snapshot.shape(member + 1).kind === 'struct' ? member + 1 : 0;
}

/** The position of the first member through which a list goes on from this struct, if there is one. */
export function linkOf(snapshot: Snapshot, head: number): number | undefined {
  for (let member = head + 1, end = snapshot.end(head); member < end; member = snapshot.end(member)) {
    if (nextThrough(snapshot, member) !== 0) return snapshot.position(member);
  }
  return undefined;
}

export function elementsOf(snapshot: Snapshot, head: number, link: number): number[] {
  const elements: number[] = [];
  for (let element = head; element !== 0; ) {
    elements.push(element);
    const member = snapshot.child(element, link);
    element = member && nextThrough(snapshot, member);
  }
  return elements;
}

/** A key for what an element holds besides its links. */
export function payloadOf(digests: Digests, element: number): number {
  const { snapshot } = digests;
  return digests.keyOfChildren(element, (member) => {
    const isNull = snapshot.shape(member).kind === 'pointer' && snapshot.value(member) === 0;
    return !isNull && !isLink(snapshot, member);
  });
}
