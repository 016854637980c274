// A New Keynesian model with three defects. Only a function of theta and varphi enters the Phillips
// curve, only the product of loading and a standard deviation enters the demand shock, and the
// persistence of money demand affects nothing that is observed.
var y pi r m u_y u_pi;
varexo e_y e_pi e_r;
parameters beta theta varphi tau phi_pi rho_r rho_y rho_pi loading rho_m;
beta = 0.99; theta = 0.7; varphi = 1; tau = 2; phi_pi = 1.5;
rho_r = 0.6; rho_y = 0.7; rho_pi = 0.4; loading = 1; rho_m = 0.5;

model(linear);
y = y(+1) - (r - pi(+1))/tau + u_y;
pi = beta*pi(+1) + (1 - theta)*(1 - beta*theta)/theta*(tau + varphi)*y + u_pi;
r = rho_r*r(-1) + (1 - rho_r)*phi_pi*pi + e_r;
m = rho_m*m(-1) + y - r;
u_y = rho_y*u_y(-1) + loading*e_y;
u_pi = rho_pi*u_pi(-1) + e_pi;
end;

shocks;
var e_y; stderr 0.5;
var e_pi; stderr 0.2;
var e_r; stderr 0.3;
end;

estimated_params;
stderr e_y, inv_gamma_pdf, 0.5, 0.2;
stderr e_pi, inv_gamma_pdf, 0.2, 0.1;
stderr e_r, inv_gamma_pdf, 0.3, 0.1;
theta, beta_pdf, 0.7, 0.1;
varphi, gamma_pdf, 1, 0.3;
tau, gamma_pdf, 2, 0.5;
phi_pi, gamma_pdf, 1.7, 0.2;
rho_r, beta_pdf, 0.6, 0.1;
rho_y, beta_pdf, 0.7, 0.1;
rho_pi, beta_pdf, 0.4, 0.1;
loading, gamma_pdf, 1, 0.3;
rho_m, beta_pdf, 0.5, 0.2;
end;

varobs y pi r;
