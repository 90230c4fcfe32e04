/** S3-compatible storage, through the AWS SDK. */
@NullMarked
package dev.sluice.connector.s3.internal;

import org.jspecify.annotations.NullMarked;
