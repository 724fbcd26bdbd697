import { Inject, Injectable } from '@nestjs/common';

export const SITE = Symbol('site');

export interface Site {
  basePath: string;
  wordsPerMinute: number;
}

@Injectable()
export class LinksService {
  constructor(@Inject(SITE) private readonly site: Site) {}

  urlOf(path: string) {
    return `${this.site.basePath}/${path.replace(/^\.\/|\.md$/g, '')}`;
  }
}
