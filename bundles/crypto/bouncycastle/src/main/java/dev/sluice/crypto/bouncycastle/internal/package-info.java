/** Bouncy Castle's algorithms and the private certificate authority. */
@NullMarked
package dev.sluice.crypto.bouncycastle.internal;

import org.jspecify.annotations.NullMarked;
