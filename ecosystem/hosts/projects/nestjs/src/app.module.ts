import { Module } from '@nestjs/common';
import { LinksService, SITE } from './links.service';
import { PostsRepository } from './posts.repository';
import { PreviewsController } from './previews.controller';
import { PreviewsService } from './previews.service';

@Module({
  controllers: [PreviewsController],
  providers: [
    { provide: SITE, useValue: { basePath: '/blog', wordsPerMinute: 200 } },
    LinksService,
    PostsRepository,
    PreviewsService,
  ],
})
export class AppModule {}
