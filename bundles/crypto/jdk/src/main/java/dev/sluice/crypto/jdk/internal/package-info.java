/** The JDK's algorithms. */
@NullMarked
package dev.sluice.crypto.jdk.internal;

import org.jspecify.annotations.NullMarked;
