/** Threads and frames: DAP's, and what IDebugger makes of them. */
import { isAbsolute } from 'node:path';
import { VarwalkError } from '../../../models/errors.js';
import { ADDRESS } from '../../../models/schema.js';
import type { Frame } from '../../../models/status.js';
import { classified } from '../../debuggers/own-code.js';
import type { AdapterSession } from './adapter-session.js';
import type { Engine } from './engine.js';
import { refusedGives } from './protocol/connection.js';
import type { StackFrame } from './protocol/requests.js';

export interface Place {
  readonly threadId?: number | undefined;
  readonly frame?: number | undefined;
}

/** A DAP memory reference is opaque, so only one that looks like an address is taken for one. */
export function addressOf(reference: string | undefined): string | undefined {
  return new RegExp(ADDRESS).test(reference ?? '') ? `0x${BigInt(reference ?? 0).toString(16)}` : undefined;
}

export class Stacks {
  /** The source files that the adapter has named for this target. */
  readonly files = new Set<string>();

  constructor(private readonly engine: Engine) {}

  /** The stopped thread, or the one asked for once it is known to exist. */
  async thread(dap: AdapterSession, threadId: number | undefined): Promise<number> {
    const stopped = this.engine.suspensions.current().threadId;
    if (threadId === undefined || threadId === stopped) return stopped;
    const { threads } = await dap.request('threads', {});
    if (threads.some(({ id }) => id === threadId)) return threadId;
    throw new VarwalkError('thread_not_found', `There is no thread ${threadId}. GET S/threads lists them.`);
  }

  async page(
    dap: AdapterSession,
    threadId: number,
    startFrame: number,
    levels: number,
  ): Promise<StackFrame[]> {
    const pages = dap.capabilities.supportsDelayedStackTraceLoading;
    const { stackFrames } = await dap.request('stackTrace', {
      threadId,
      ...(pages && { startFrame, levels }),
    });
    return stackFrames.slice(pages ? 0 : startFrame).slice(0, levels);
  }

  async find(dap: AdapterSession, { threadId, frame = 0 }: Place): Promise<StackFrame> {
    const [found] = await this.page(dap, await this.thread(dap, threadId), frame, 1);
    const stopped = this.engine.suspensions.current().threadId;
    if (found && dap.adapter.agent?.needsFrame && (threadId ?? stopped) !== stopped) {
      const [host] = await this.page(dap, stopped, 0, 1);
      if (host) dap.hostFrames.set(found.id, host.id);
    }
    if (found) return found;
    throw new VarwalkError('frame_not_found', `There is no frame ${frame}. GET S/frames lists them.`);
  }

  /** Undefined unless the program is stopped. */
  async frameId(dap: AdapterSession, place: Place): Promise<number | undefined> {
    return this.engine.board.status.state === 'stopped' ? (await this.find(dap, place)).id : undefined;
  }

  /** A thread's innermost frame; a bare one if it has none to show. */
  async top(dap: AdapterSession, threadId: number): Promise<Frame & { id?: number }> {
    const [frame] = await this.page(dap, threadId, 0, 1).catch(refusedGives([]));
    return frame ? { ...this.describe(frame, 0), id: frame.id } : { level: 0 };
  }

  async depth(dap: AdapterSession, threadId: number): Promise<number> {
    const { stackFrames, totalFrames } = await dap.request('stackTrace', { threadId });
    return totalFrames ?? stackFrames.length;
  }

  describe(
    { name, source, line, instructionPointerReference, args, library }: StackFrame,
    level: number,
  ): Frame {
    const file = source?.path && isAbsolute(source.path) && line > 0 ? source.path : undefined;
    if (file) this.files.add(file);
    const address = addressOf(instructionPointerReference);
    const frame = { level, function: name || undefined, file, line: file ? line : undefined, address, args };
    // Only a frame with no source names its library.
    return classified(
      { ...frame, library: file ? undefined : library },
      this.engine.context.settings.libraryCode,
      library,
    );
  }
}
