/** Makes, checks and stores the keys of a node. */
@NullMarked
package dev.sluice.crypto.bouncycastle.internal;

import org.jspecify.annotations.NullMarked;
