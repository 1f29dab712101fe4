/**
 * An interface is defined once, as data. Routes, validation, OpenAPI, descriptors, the type of the
 * object that implements it and the client's types all come from that definition.
 */
import type Type from 'typebox';
import type { Schema, Shape } from './schema.js';
import type { SessionState } from './status.js';

export interface MethodDefinition {
  readonly verb: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Below `/v1/sessions/{id}` for a dynmod's interface. Parameters are written `{name}`. */
  readonly path: string;
  readonly summary: string;
  readonly description?: string;
  readonly params?: Type.TObject;
  readonly query?: Type.TObject;
  readonly body?: Schema;
  /** Absent for a method that answers 204. */
  readonly response?: Schema;
  /** The status of success; 200 by default. */
  readonly status?: 200 | 201 | 202;
  /** The session states in which the method may be called; any by default. */
  readonly states?: readonly SessionState[];
  /** Set for a method that not every implementation has. */
  readonly capability?: string;
  /** The capabilities that a request needs because of its fields: those whose value is truthy. */
  readonly needs?: (input: never) => Readonly<Record<string, unknown>>;
  /** Whether a view-only token may call it: always, or when the check gives no reason to refuse. */
  readonly viewer?: true | ((input: Record<string, unknown>) => string | undefined);
  /** Where interfaces share a route: the body fields, any of which selects this method. */
  readonly selectedBy?: readonly string[];
}

export interface SignalDefinition {
  readonly summary: string;
  /** The payload's fields. It travels as `a{sv}` unless `variantType` says otherwise. */
  readonly payload: Type.TObject;
  readonly variantType?: string;
  /** Not kept for `?since=`. */
  readonly transient?: boolean;
  /** Not sent to sockets with a view-only token. */
  readonly hiddenFromViewers?: boolean;
  /** Not sent to JSON sockets. */
  readonly binaryOnly?: boolean;
}

export interface InterfaceDefinition<Local = unknown> {
  readonly name: string;
  readonly summary: string;
  readonly methods: Readonly<Record<string, MethodDefinition>>;
  readonly signals: Readonly<Record<string, SignalDefinition>>;
  /** What an implementation may or may not be able to do, by name. */
  readonly capabilities?: Readonly<Record<string, string>>;
  /** Carries the type of the members that only other dynmods call; see `localMembers`. */
  readonly local?: Local;
}

export function defineInterface<const D extends InterfaceDefinition>(definition: D): D {
  return definition;
}

/** Declares, for `local`, members that have no route. */
export function localMembers<Local>(): Local {
  return {} as Local;
}

type Part<M, K extends string> = M extends { readonly [P in K]: infer S extends Schema } ? Shape<S> : unknown;

/** A method's path parameters, query and body as one object. */
export type Input<M> = Part<M, 'params'> & Part<M, 'query'> & Part<M, 'body'>;

// biome-ignore lint/suspicious/noConfusingVoidType: it is the result of a method that answers nothing
export type Output<M> = M extends { readonly response: infer S extends Schema } ? Shape<S> : void;

export type Payload<D extends InterfaceDefinition, N extends keyof D['signals']> = Shape<
  D['signals'][N]['payload']
>;

/** A response too large to hold: its JSON text in pieces, each made when the client is ready for it. */
export interface JsonStream {
  readonly jsonChunks: AsyncIterable<string | Uint8Array>;
}

/** What a method knows of the call besides its input. */
export interface Call {
  /** Aborts when the caller has gone. */
  readonly signal: AbortSignal;
  /** The share's id, when the caller holds a view-only token. */
  readonly viewer?: string;
}

type Result<M> = M extends { readonly response: Schema } ? Output<M> | JsonStream : Output<M>;
type Handler<M> = (input: Input<M>, call: Call) => Result<M> | Promise<Result<M>>;
type Methods = InterfaceDefinition['methods'];
type Optional<T extends Methods> = {
  [K in keyof T]: T[K] extends { capability: string } ? K : never;
}[keyof T];

/** One function for each of these methods. */
export type Handlers<T extends Methods> = { [K in keyof T]: Handler<T[K]> };

/** The object that implements an interface. It may leave out methods whose capability it lacks. */
export type Service<D extends InterfaceDefinition> = Omit<Handlers<D['methods']>, Optional<D['methods']>> &
  Partial<Handlers<D['methods']>> &
  (D extends { readonly local: infer Local } ? Local : unknown) & {
    /** The capabilities that this implementation has. */
    readonly capabilities?: readonly (keyof D['capabilities'])[];
  };
