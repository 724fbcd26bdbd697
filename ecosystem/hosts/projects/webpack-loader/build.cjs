const webpack = require('webpack');

const config = {
  mode: 'none',
  entry: './input.json',
  output: { filename: 'search.js', library: { type: 'commonjs2' } },
  module: {
    rules: [{ test: /input\.json$/, loader: 'search-index-loader', options: { smart: true } }],
  },
};

webpack(config, (error, stats) => {
  if (error) throw error;
  if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
  console.log(JSON.stringify(require('./dist/search.js')));
});
