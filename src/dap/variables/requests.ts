/** Scopes, their variables and registers, and assignment. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Register } from '../../models/interfaces/debugger/machine.js';
import type { Debuggee } from '../debuggee.js';
import type { Handlers } from '../protocol/requests.js';

type Own = 'scopes' | 'variables' | 'setVariable' | 'setExpression';

function registerText({ value, natural }: Register, format: Dap.ValueFormat | undefined): string {
  return format?.hex || natural === value || /^-?\d+$/.test(natural)
    ? value
    : natural.startsWith(value)
      ? natural
      : `${value} ${natural}`;
}

export function variableRequests(current: () => Debuggee): Pick<Handlers, Own> {
  return {
    scopes({ frameId }) {
      const { session, variables, frames, status } = current();
      const place = frames.get(frameId);
      const { stop } = status;
      const returned = place.frame === 0 && place.threadId === stop?.threadId ? stop?.returnValue : undefined;
      const scope = (scope: 'locals' | 'globals', returned?: string): number =>
        variables.add({ kind: 'scope', at: { ...place, root: { scope }, path: [] }, returned });
      const scopes: Dap.Scope[] = [
        {
          name: 'Locals',
          presentationHint: 'locals',
          variablesReference: scope('locals', returned),
          expensive: false,
        },
        { name: 'Globals', variablesReference: scope('globals'), expensive: true },
      ];
      if (session.can('registers')) {
        const variablesReference = variables.add({ kind: 'registers', at: place });
        scopes.push({
          name: 'Registers',
          presentationHint: 'registers',
          variablesReference,
          expensive: true,
        });
      }
      return { scopes };
    },

    async variables(args, call) {
      const { session, variables } = current();
      const container = variables.get(args.variablesReference);
      if (container.kind !== 'registers') return { variables: await variables.list(args, call) };
      const { threadId, frame } = container.at;
      const { items } = await session.debugger.listRegisters({ threadId, frame }, call);
      return {
        variables: items.map((register) => ({
          name: register.name,
          value: registerText(register, args.format),
          evaluateName: `$${register.name}`,
          variablesReference: 0,
        })),
      };
    },

    async setVariable({ variablesReference, name, value, format }, call) {
      const { session, variables } = current();
      const container = variables.get(variablesReference);
      if (container.kind === 'registers') {
        const { threadId, frame } = container.at;
        const written = await session.debugger.writeRegister(
          { register: name, value, threadId, frame },
          call,
        );
        return { value: registerText(written, format) };
      }
      const at = await variables.find(variablesReference, name, call);
      return variables.assign(at, value, format?.hex ?? container.hex ?? false, call);
    },

    setExpression({ expression, value, frameId, format }, call) {
      const debuggee = current();
      const at = { ...debuggee.place(frameId), root: { expression }, path: [], expression };
      return debuggee.variables.assign(at, value, format?.hex ?? false, call);
    },
  };
}
