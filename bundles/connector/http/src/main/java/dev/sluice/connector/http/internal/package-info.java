/** The sources {@code http://} and {@code https://}, and the step {@code http}. */
@NullMarked
package dev.sluice.connector.http.internal;

import org.jspecify.annotations.NullMarked;
