/**
 * Tells a resolver what a bundle offers and needs, in the words that users have for it. It runs
 * inside bnd, at build time.
 */
@NullMarked
package dev.sluice.features.bnd;

import org.jspecify.annotations.NullMarked;
