// How each ORM looks a row up and creates one, and what it offers that does both in one step.

export interface Orm {
  name: string;
  packages: readonly string[];
  /** Methods of a model or a repository. */
  find: readonly string[];
  create: readonly string[];
  /** `new Model(…)` makes a row, to be saved. */
  constructs?: boolean;
  upsert: string;
  /** What the database needs before the upsert is safe. */
  constraint: string;
}

export const orms: readonly Orm[] = [
  {
    name: "Sequelize",
    packages: ["sequelize", "@sequelize", "@nestjs/sequelize"],
    find: ["findOne", "findByPk", "findAll", "count"],
    create: ["create", "build"],
    upsert: "`findOrCreate` or `upsert`",
    constraint: "a unique index (`unique: true`)",
  },
  {
    name: "Prisma",
    packages: ["@prisma", "prisma"],
    find: ["findUnique", "findFirst", "findMany", "count"],
    create: ["create"],
    upsert: "`upsert`",
    constraint: "`@unique` or `@@unique`",
  },
  {
    name: "TypeORM",
    packages: ["typeorm", "@nestjs/typeorm"],
    find: ["findOne", "findOneBy", "find", "findBy", "exists", "existsBy", "count", "countBy"],
    create: ["create", "insert", "save"],
    upsert: "`upsert` with its conflict paths",
    constraint: "`@Unique` or a unique `@Index`",
  },
  {
    name: "Mongoose",
    packages: ["mongoose", "@nestjs/mongoose", "@typegoose"],
    find: ["findOne", "findById", "find", "exists", "countDocuments"],
    create: ["create", "insertOne"],
    constructs: true,
    upsert: "`findOneAndUpdate` with `$setOnInsert` and `upsert: true`",
    constraint: "a unique index (`unique: true`)",
  },
];
