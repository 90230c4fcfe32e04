/**
 * The last stretch before a sink. It keeps the streams of one job from replacing each other where
 * they are kept by name.
 */
@NullMarked
package dev.sluice.engine.internal.naming;

import org.jspecify.annotations.NullMarked;
