import { readFile } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';

export interface Post {
  path: string;
  text: string;
}

@Injectable()
export class PostsRepository {
  async findAll(): Promise<Post[]> {
    return JSON.parse(await readFile('input.json', 'utf8'));
  }
}
