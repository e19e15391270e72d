import { renderToStaticMarkup } from 'react-dom/server';
import { expect, test } from 'vitest';
import { createElement, jsx, jsxs } from './jsx-runtime.js';

test('text and labels show hidden characters, and values stay exact', () => {
  const name = 'a\u202e\nb';
  const children = [
    jsx('pre', { children: name }),
    createElement('b', { title: 'c\u200b' }, name),
    [name],
    jsx('data', { value: name }),
  ];
  expect(renderToStaticMarkup(jsxs('div', { children }))).toBe(
    `<div><pre>a\\u202e\nb</pre><b title="c\\u200b">a\\u202e\\nb</b>a\\u202e\\nb<data value="${name}"></data></div>`,
  );
});
