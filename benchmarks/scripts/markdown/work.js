import MarkdownIt from 'markdown-it';

const markdown = new MarkdownIt({ html: true, linkify: true, typographer: true });

export const work = (page) => markdown.render(page);
