/**
 * What a container or smart pointer holds, as far as its type alone tells. That is all there is to go by before the
 * program has got to a condition, and for a branch of `?:` that is not taken.
 */
import { Unit } from '../expressions/compiler.js';
import { anyObjectOf, constant } from '../expressions/operand.js';
import type { Type, Types } from '../expressions/types.js';
import type { Catalogue } from '../views/catalogue.js';
import { viewMethod } from '../views/scope.js';

export interface Declaration {
  /** How its values show. */
  readonly kind: 'array' | 'map' | 'string' | 'pointer' | 'optional' | 'scalar';
  /** An element, a map's value, a character or a target. */
  readonly content: Type;
}

/** Templates, without inline namespaces. The content is a map's second argument, and any other's first. */
const TEMPLATES: readonly [Declaration['kind'], RegExp][] = [
  ['array', /^std::(vector|deque|(forward_|initializer_)?list|(val)?array|span|stack|(priority_)?queue)$/],
  ['array', /^boost::(array|circular_buffer|container::(\w*vector|deque|s?list))$/],
  ['array', /^(absl::InlinedVector|Q(List|Vector|Queue|Stack|VarLengthArray))$/],
  ['array', /^alloc::(vec::Vec|collections::vec_deque::VecDeque)$/],
  ['map', /^(std|boost::(container|unordered))::(unordered_|flat_)?(multi)?map$/],
  ['map', /^(absl::\w+_hash_map|Q(Multi)?(Map|Hash)|(std|alloc)::collections::\w+::map::(Hash|BTree)Map)$/],
  ['string', /^(std|boost::container)::basic_string(_view)?$/],
  ['pointer', /^(std|boost)::(unique|shared|weak|scoped|intrusive)_ptr$/],
  ['pointer', /^(Q(Shared|Scoped|Weak)?Pointer|std::_(Rb_tree|List)(_const)?_iterator)$/],
  ['pointer', /^alloc::(rc::Rc|sync::Arc)$/],
  ['optional', /^(std|boost)::optional$/],
  ['scalar', /^std::atomic$/],
];
const INLINE_NAMESPACE = /(?<=^std::)__\w+::|(?<=^absl::)\w+::/;

/** Undefined unless it is an instance of a template, and not a class inside one. */
function templateOf({ name }: Type): string | undefined {
  let outer = name;
  for (let before = ''; before !== outer; ) [before, outer] = [outer, outer.replace(/<[^<>]*>/g, '\0')];
  return outer.indexOf('\0') === outer.length - 1
    ? outer.slice(0, -1).replace(INLINE_NAMESPACE, '')
    : undefined;
}

function byTemplate(types: Types, type: Type): Declaration | undefined {
  const template = templateOf(type) ?? '';
  const [kind] = TEMPLATES.find(([, names]) => names.test(template)) ?? [];
  if (!kind || type.id === undefined) return undefined;
  const argument = types.ask('templateArgument', { type: type.id, index: kind === 'map' ? 1 : 0 });
  if (!argument) return undefined;
  const content = types.get(argument.type);
  if (kind === 'scalar' && content.kind !== 'integer' && content.kind !== 'float') return undefined;
  const isArrayPointer = kind === 'pointer' && content.kind === 'array' && template.endsWith('_ptr');
  return { kind, content: isArrayPointer || content.kind === 'reference' ? types.inner(content) : content };
}

function byView(types: Types, type: Type, catalogue: Catalogue): Declaration | undefined {
  const [unit, object] = [new Unit(types), anyObjectOf(type)];
  const pointer = viewMethod(unit, catalogue, object, 'operator->', []);
  if (pointer?.type.kind === 'pointer') return { kind: 'pointer', content: types.inner(pointer.type) };
  const element = viewMethod(unit, catalogue, object, 'operator[]', [constant(types.int, 0)]);
  return element && { kind: 'array', content: element.type };
}

/** May throw a `Wait`. */
export function declarationOf(
  types: Types,
  type: Type,
  catalogue: Catalogue | undefined,
): Declaration | undefined {
  if (type.kind !== 'record') return undefined;
  const hasUsersView = catalogue?.matches(type.name, type.aliases).some(({ entry }) => !entry.file.builtIn);
  return (
    (hasUsersView ? undefined : byTemplate(types, type)) ?? (catalogue && byView(types, type, catalogue))
  );
}
