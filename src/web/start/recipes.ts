/** The ways to give a session its program. */
import { messageOf, type Session, type Target } from '../../client/index.js';
import { debuggerIn } from '../state/engine.js';
import { notify } from '../state/notices.js';
import { savedBreakpoints } from '../state/per-program.js';
import { browserSignal } from '../state/stored.js';

/** Sets a session's target and gets it going. Returns the target if it is worth offering again. */
export type Recipe = (session: Session) => Promise<Target | undefined>;

export interface Recent {
  readonly target: Target;
  readonly engine: string;
  readonly hadEnvironment?: true;
}

const MAX_RECENT = 8;
/** Long enough for most programs to reach their first stop, so that the page opens there. */
const FIRST_STOP_MS = 1500;

export const recents = browserSignal<readonly Recent[]>('recent', []);

/** The environment may hold secrets, so it is not kept. */
export function addRecent(whole: Target, engine: string): void {
  const target = whole.kind === 'launch' ? { ...whole, env: undefined } : whole;
  const hadEnvironment = (whole.kind === 'launch' && Object.keys(whole.env ?? {}).length > 0) || undefined;
  const recent = { target, engine, hadEnvironment };
  const others = recents.value.filter((other) => JSON.stringify(other) !== JSON.stringify(recent));
  recents.value = [recent, ...others].slice(0, MAX_RECENT);
}

export function fromTarget(target: Target): Recipe {
  return async (session) => {
    const program = await setTarget(session, target);
    if (target.kind === 'launch') {
      await restoreBreakpoints(session, program);
      await run(session);
    }
    return target.kind === 'attach' ? undefined : target;
  };
}

export function fromUpload(
  files: { program: File; core?: File },
  launch: Omit<Extract<Target, { kind: 'launch' }>, 'kind' | 'program'>,
): Recipe {
  return async (session) => {
    const send = async (file: File): Promise<string> =>
      (await session.upload(file, { name: file.name })).path;
    const program = await send(files.program);
    const target: Target = files.core
      ? { kind: 'core', program, core: await send(files.core), sourceMap: launch.sourceMap }
      : { kind: 'launch', program, ...launch };
    await fromTarget(target)(session);
    return undefined;
  };
}

export const fromExample: Recipe = async (session) => {
  const { program, file, line } = await session.api.prepareExample();
  await setTarget(session, { kind: 'launch', program });
  await session.debugger.addBreakpoint({ file, line });
  await run(session);
  return undefined;
};

/** Gives the program's full path. */
async function setTarget(session: Session, target: Target): Promise<string | undefined> {
  const stopOnFaults = target.kind === 'launch' && (await canStopOnFaults(session));
  const status = await session.debugger.setTarget(stopOnFaults ? { stopOnFaults, ...target } : target);
  for (const warning of status.warnings ?? []) notify('warning', warning);
  return status.target?.program;
}

async function canStopOnFaults(session: Session): Promise<boolean> {
  const { dynmods } = await session.api.getSession();
  return (await debuggerIn(session, dynmods))?.capabilities.stopOnFaults === true;
}

/** Sets the breakpoints that the program last had, unless the session has its own. */
async function restoreBreakpoints(session: Session, program: string | undefined): Promise<void> {
  const requests = savedBreakpoints.get(program);
  if (requests.length === 0 || (await session.debugger.listBreakpoints()).items.length > 0) return;
  for (const request of requests) {
    await session.debugger.addBreakpoint(request).catch((error: unknown) => {
      notify('warning', `A breakpoint from last time could not be set again. ${messageOf(error)}`);
    });
  }
}

async function run(session: Session): Promise<void> {
  await session.debugger.exec({ action: 'run', waitMs: FIRST_STOP_MS });
}
