#ifdef __cplusplus
extern "C" {
#endif
int minus_one_as_char(void);
int rand_is_within_its_maximum(void);
double next_of_drand48(void);
#ifdef __cplusplus
}
#endif
