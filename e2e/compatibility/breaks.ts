/** Finds the changes since a release that would break a program written against it. */

export function breaksInExports(released, current): string[] {
  const lost = Object.entries(released.names).flatMap(([name, needed]) => {
    if (!(name in current.names)) return `${name} is gone`;
    return current.names[name] > needed ? `${name} needs more arguments` : [];
  });
  const demanded = current.required.filter(
    (member) => member.split('.')[0] in released.names && !released.required.includes(member),
  );
  return [...lost, ...demanded.map((member) => `${member} is now required`)];
}

const choicesOf = (schema) => (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema];
const UPPER_LIMITS = ['maximum', 'maxLength', 'maxItems'];
const LOWER_LIMITS = ['minimum', 'minLength', 'minItems'];

/** A request's schema may only come to accept more. An answer's may only come to say more. */
function breaksInSchema(before, after, side: 'request' | 'answer', at: string): string[] {
  if (!before) return [];
  if (!after) return [`${at} is gone`];
  const [befores, afters] = [choicesOf(before), choicesOf(after)];
  if (befores.length > 1 || afters.length > 1) {
    const fits = (old, now) => breaksInSchema(old, now, side, at).length === 0;
    const kept =
      side === 'request'
        ? befores.every((old) => afters.some((now) => fits(old, now)))
        : afters.every((now) => befores.some((old) => fits(old, now)));
    return kept ? [] : [`${at} has other forms`];
  }
  if (`${before.type}` !== `${after.type}`) return [`${at} has another type`];

  const [must, may] = (side === 'request' ? [after, before] : [before, after]).map(
    ({ required = [] }) => required,
  );
  const narrowed =
    side === 'request' &&
    ((after.enum && !before.enum?.every((value) => after.enum.includes(value))) ||
      UPPER_LIMITS.some((limit) => after[limit] < (before[limit] ?? Infinity)) ||
      LOWER_LIMITS.some((limit) => after[limit] > (before[limit] ?? -Infinity)));
  return [
    ...(narrowed ? [`${at} accepts less`] : []),
    ...must
      .filter((name) => !may.includes(name))
      .map((name) => `${at}.${name} is now ${side === 'request' ? 'required' : 'optional'}`),
    ...Object.entries(before.properties ?? {}).flatMap(([name, schema]) =>
      breaksInSchema(schema, after.properties?.[name], side, `${at}.${name}`),
    ),
    ...breaksInSchema(before.items, after.items, side, `${at}[]`),
  ];
}

const jsonOf = (part) => part?.content?.['application/json']?.schema;
const parametersOf = ({ parameters }) => ({
  properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
  required: parameters.filter(({ required }) => required).map(({ name }) => name),
});

export function breaksInApi(released, current): string[] {
  return Object.entries(released.paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, before]) => {
      const at = `${method} ${path}`;
      const after = current.paths[path]?.[method];
      const [status] = Object.keys(before.responses);
      if (!after?.responses[status]) return `${at} no longer answers ${status}`;
      return [
        ...(after['x-action'] === before['x-action']
          ? []
          : [`${at} is another action to access rules`]),
        ...(after.requestBody?.required && !before.requestBody?.required
          ? [`${at} now needs a body`]
          : []),
        ...breaksInSchema(parametersOf(before), parametersOf(after), 'request', `${at} parameters`),
        ...breaksInSchema(
          jsonOf(before.requestBody),
          jsonOf(after.requestBody),
          'request',
          `${at} body`,
        ),
        ...breaksInSchema(
          jsonOf(before.responses[status]),
          jsonOf(after.responses[status]),
          'answer',
          `${at} answer`,
        ),
      ];
    }),
  );
}
