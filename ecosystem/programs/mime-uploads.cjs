// Configures mime's shared type table from a JSON file in a class constructor.
const mime = require('mime');
const { compare } = require('../compare.cjs');

class UploadManifest {
  constructor({ types, fallback }) {
    mime.define(types, true);
    this.fallback = fallback;
  }

  describe(file) {
    return { file, type: mime.getType(file) ?? this.fallback };
  }

  async build(items) {
    await compare(items, {
      parallel: (source) => source.map((file) => this.describe(file)).collect(),
      loop: (list) => list.map((file) => this.describe(file)),
    });
  }
}

const items = ['index.ts', 'sales.parquet', 'App.svelte', 'logo.png', 'LICENSE'];

const manifest = new UploadManifest({
  types: require('./lib/media-types.json'),
  fallback: 'application/octet-stream',
});
manifest.build(items);
