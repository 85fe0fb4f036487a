/* All that is left of the body on a system other than 64-bit Linux. */

__attribute__((__constructor__)) static void on_load(void)
{
    contact.obstacle = "they need 64-bit Linux";
}
