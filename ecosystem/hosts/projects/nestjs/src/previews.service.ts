import { Inject, Injectable, Logger } from '@nestjs/common';
import { HtmlRenderer, Parser } from 'commonmark';
import { par } from 'pariter';
import { LinksService, SITE, type Site } from './links.service';
import { type Post, PostsRepository } from './posts.repository';

@Injectable()
export class PreviewsService {
  private readonly logger = new Logger(PreviewsService.name);
  private readonly parser = new Parser();
  private readonly renderer = new HtmlRenderer({ safe: true });

  constructor(
    private readonly posts: PostsRepository,
    private readonly links: LinksService,
    @Inject(SITE) private readonly site: Site,
  ) {}

  async findAll() {
    const posts = await this.posts.findAll();
    this.logger.log(`Rendering ${posts.length} posts`);

    if (process.env.PLAIN_LOOP) return posts.map((post) => this.previewOf(post));
    return par(posts)
      .map((post) => this.previewOf(post))
      .onReport(globalThis.reportRun)
      .collect();
  }

  private previewOf({ path, text }: Post) {
    const document = this.parser.parse(text);
    const walker = document.walker();
    let words = 0;
    for (let event = walker.next(); event; event = walker.next()) {
      const { entering, node } = event;
      if (node.type === 'text') words += node.literal.split(' ').length;
      if (node.type === 'link' && entering) node.destination = this.links.urlOf(node.destination);
    }
    return {
      url: this.links.urlOf(path),
      minutes: Math.ceil(words / this.site.wordsPerMinute),
      excerpt: this.renderer.render(document).split('<h2>')[0],
    };
  }
}
