/**
 * The build makes every element through this file. So all text on the page shows its hidden characters,
 * and no component can forget to, while the data stays exact for links, copying and requests.
 */
import { createElement as create, type ElementType, type Key, type ReactElement } from 'react';
import * as runtime from 'react/jsx-runtime';
import { printable, printableLines } from '#base';

type Props = Record<string, unknown>;

const LABELS = ['title', 'aria-label', 'alt'];

function shown(child: unknown, show: (text: string) => string): unknown {
  if (typeof child === 'string') return show(child);
  if (!Array.isArray(child)) return child;
  const items = child.map((item) => shown(item, show));
  return items.some((item, at) => item !== child[at]) ? items : child;
}

/** Line breaks and tabs stay in a `pre`, and in an element that has `data-lines`. */
function visible(type: ElementType, props: Props): Props {
  const show = type === 'pre' || 'data-lines' in props ? printableLines : printable;
  let changed = props;
  for (const name of typeof type === 'string' ? ['children', ...LABELS] : ['children']) {
    const value = shown(props[name], name === 'children' ? show : printableLines);
    if (!Object.is(value, props[name])) changed = { ...changed, [name]: value };
  }
  return changed;
}

export const { Fragment } = runtime;

export const jsx = (type: ElementType, props: Props, key?: Key): ReactElement =>
  runtime.jsx(type, visible(type, props), key);

export const jsxs = (type: ElementType, props: Props, key?: Key): ReactElement =>
  runtime.jsxs(type, visible(type, props), key);

export const jsxDEV = (
  type: ElementType,
  props: Props,
  key?: Key,
  isStatic?: boolean,
): ReactElement => (isStatic ? jsxs : jsx)(type, props, key);

/** The compiler uses this one for an element whose key follows a spread. */
export function createElement(
  type: ElementType,
  props: Props,
  ...children: unknown[]
): ReactElement {
  const { children: texts, ...rest } = visible(type, { ...props, children });
  return children.length > 0
    ? create(type, rest, ...(texts as []))
    : create(type, visible(type, props));
}
