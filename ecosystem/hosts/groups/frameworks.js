/** Pipelines that use instances which a framework made, or made the options for. */
import markdown from '../../ports/inputs/markdown.js';
import sql from '../lib/sql.js';

const nestjs = {
  name: 'nestjs',
  input: markdown,
  items: 30_000,
  command: ['dist/main.js'],
  prepare(project) {
    const nest = ['@nestjs/common', '@nestjs/core', '@nestjs/platform-express'];
    project.copy('nestjs');
    project.install(...nest, 'reflect-metadata', 'rxjs', 'commonmark');
    project.build('typescript', []);
  },
};

const fastify = {
  name: 'fastify',
  input: sql,
  items: 6000,
  command: ['server.js'],
  prepare(project) {
    project.copy('fastify');
    project.install('fastify', 'fastify-plugin', 'node-sql-parser');
  },
};

const webpackLoader = {
  name: 'webpack-loader',
  input: markdown,
  items: 30_000,
  command: ['build.cjs'],
  prepare(project) {
    project.copy('webpack-loader');
    project.install('webpack', 'commonmark');
    project.move('search-index-loader', 'node_modules/search-index-loader');
  },
};

export default [nestjs, fastify, webpackLoader];
