import { type Signal, useSignal } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import { messageOf } from '../../client/index.js';
import { Problem } from './splash.js';

interface FieldProps {
  readonly label: string;
  readonly value: Signal<string>;
  readonly placeholder?: string;
  readonly hint?: string;
  readonly required?: boolean;
  readonly multiline?: boolean;
  /** Takes the keyboard when its dialog opens. */
  readonly first?: boolean;
}

/** Attributes for a box in which code or a path is typed. */
export const VERBATIM = { spellcheck: false, autocomplete: 'off', autocapitalize: 'off' } as const;

export function Field({ label, value, hint, multiline, first, ...rest }: FieldProps): VNode {
  const id = useId();
  const shared = {
    ...rest,
    ...VERBATIM,
    id,
    value: value.value,
    'data-first': first,
    'aria-describedby': hint && `${id}-hint`,
    onInput: ({ target }: Event): void => {
      value.value = (target as HTMLInputElement).value;
    },
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {multiline ? <textarea rows={2} {...shared} /> : <input type="text" {...shared} />}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Checkbox({ label, value }: { label: string; value: Signal<boolean> }): VNode {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={value.value}
        onChange={({ currentTarget }) => {
          value.value = currentTarget.checked;
        }}
      />
      {label}
    </label>
  );
}

interface SelectProps<T extends string> {
  readonly label: string;
  readonly value: Signal<T>;
  readonly options: readonly (readonly [value: T, label: string] | false)[];
}

export function Select<T extends string>({ label, value, options }: SelectProps<T>): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value.value}
        onChange={({ currentTarget }) => {
          value.value = currentTarget.value as T;
        }}
      >
        {options.map(
          (option) =>
            option && (
              <option key={option[0]} value={option[0]}>
                {option[1]}
              </option>
            ),
        )}
      </select>
    </div>
  );
}

export interface Task {
  readonly busy: boolean;
  readonly error: string;
  /** Does nothing while earlier work is under way. */
  run(work: () => Promise<unknown>): void;
}

/** Work that a form starts, and whose failure it shows in place. */
export function useTask(): Task {
  const busy = useSignal(false);
  const error = useSignal('');
  const run = async (work: () => Promise<unknown>): Promise<void> => {
    if (busy.value) return;
    busy.value = true;
    error.value = '';
    try {
      await work();
    } catch (failure) {
      error.value = messageOf(failure);
    } finally {
      busy.value = false;
    }
  };
  return { busy: busy.value, error: error.value, run };
}

interface ActionsProps {
  readonly task: Task;
  /** The text of the button that submits. */
  readonly submit: string;
  readonly onCancel?: () => void;
}

/** The end of a dialog's form: why its task failed, and its buttons. */
export function Actions({ task, submit, onCancel }: ActionsProps): VNode {
  return (
    <>
      <Problem text={task.error} />
      <div class="actions">
        <span class="grow" />
        {onCancel && (
          <button type="button" onClick={onCancel}>
            Cancel
          </button>
        )}
        <button type="submit" class="primary" aria-disabled={task.busy}>
          {submit}
        </button>
      </div>
    </>
  );
}

interface FormProps {
  readonly class?: string;
  readonly onSubmit: () => void;
  readonly children: ComponentChildren;
}

export function Form({ onSubmit, children, ...rest }: FormProps): VNode {
  return (
    <form
      class={rest.class ?? 'form'}
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}
