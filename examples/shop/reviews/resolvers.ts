import { invalidate } from "sennit/subgraph";
import { pubsub } from "./events.js";
import type { Resolvers, Review } from "./generated/types.js";
import { reviews } from "./store.js";

export { context } from "./context.js";
export { directives } from "./directives.js";
export { pubsub };

export const resolvers: Resolvers = {
  Mutation: {
    addReview: async (_root, { input }, context) => {
      const { user, logger } = context;
      if (!user) throw new Error("@signedIn let an anonymous request through.");
      const id = String(reviews.length + 1);
      const review = { id, ...input, authorId: user.id, authorUsername: user.username };
      reviews.push(review);
      // A gateway that caches drops every list of reviews before it answers.
      invalidate(context, { type: "Review" });
      logger.info({ id }, "Review added");
      await pubsub.publish(`reviewAdded:${review.upc}`, review);
      return review;
    },
  },
  Subscription: {
    reviewAdded: {
      subscribe: (_root, { upc }) => pubsub.subscribe(`reviewAdded:${upc}`),
      resolve: (review: Review) => review,
    },
  },
  Review: {
    // With @provides, asking for the author's username costs no trip to the accounts subgraph.
    author: (review) => ({ id: review.authorId, username: review.authorUsername }),
    product: (review) => ({ upc: review.upc }),
  },
  // These two entities hold only their keys here, so they need no finders.
  Product: {
    // A batch field gets all of its parents at once, and gives one result for each.
    reviews: (products, { first }) =>
      products.map(({ upc }) =>
        reviews.filter((review) => review.upc === upc).slice(0, Math.max(first, 0)),
      ),
  },
  User: {
    reviews: (users) => users.map(({ id }) => reviews.filter((review) => review.authorId === id)),
  },
};
