// Configures an Eta instance with options and named templates, in a class with a private field.
import { compare } from '../compare.cjs';
import { Eta } from 'eta';

class Views {
  #eta = new Eta();

  constructor() {
    this.#eta.configure({ varName: 'page' });
  }

  add(name, text) {
    this.#eta.loadTemplate(`@${name}`, text);
    return this;
  }

  render(name, data) {
    return this.#eta.render(`@${name}`, data);
  }
}

const views = new Views();
views.add('layout', '<main><%~ page.body %></main>');
views.add('post', '<% layout("@layout") %><h1><%= page.title %></h1>');

const items = [{ title: 'Hello' }, { title: 'Q&A' }, { title: '1 < 2' }, { title: 'Goodbye' }];
await compare(items, {
  parallel: (source) => source.map((post) => views.render('post', post)).collect(),
  loop: (list) => list.map((post) => views.render('post', post)),
});
