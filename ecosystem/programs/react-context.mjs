import { compare } from '../compare.cjs';
import React, { createContext, useContext, memo } from 'react';
import { renderToString } from 'react-dom/server';
const Theme = createContext('light');
const Card = memo(function Card({ title }) {
  return React.createElement('div', { className: useContext(Theme) }, title);
});
const App = (props) =>
  React.createElement(Theme.Provider, { value: 'dark' }, React.createElement(Card, props));

const items = ['a', 'b', 'c', 'd'];
await compare(items, {
  parallel: (source) =>
    source.map((title) => renderToString(React.createElement(App, { title }))).collect(),
  loop: (list) => list.map((title) => renderToString(React.createElement(App, { title }))),
});
