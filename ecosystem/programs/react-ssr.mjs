import { compare } from '../compare.cjs';
import React, { useState } from 'react';
import { renderToString } from 'react-dom/server';
function Card({ title }) {
  const [n] = useState(1);
  return React.createElement('div', { className: 'card' }, title, n);
}

const items = ['a', 'b', 'c', 'd'];
await compare(items, {
  parallel: (source) =>
    source.map((title) => renderToString(React.createElement(Card, { title }))).collect(),
  loop: (list) => list.map((title) => renderToString(React.createElement(Card, { title }))),
});
